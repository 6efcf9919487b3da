import type { Diagnostic, Warn } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';

const PER_TOPIC = 5;

/** Warns once for a place, however many instances share it, and for the first few places of each topic only. */
export function sparingly(warn: Warn): (topic: string, warning: Diagnostic & { at: Span }) => void {
  const seen = new Map<string, Set<string>>();
  return (topic, warning) => {
    const places = seen.get(topic) ?? new Set();
    seen.set(topic, places);
    const place = `${warning.at.start} ${warning.at.file.path}`;
    if (places.size > PER_TOPIC || places.has(place)) return;
    places.add(place);
    warn(places.size > PER_TOPIC ? { message: `there are more ${topic}, which are not listed` } : warning);
  };
}
