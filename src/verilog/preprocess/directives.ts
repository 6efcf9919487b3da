import { categories } from '../tokens.js';
import { BLANKS, type Cursor, NAME, REST_OF_LINE } from './cursor.js';
import type { Settings } from './output.js';

const INERT = new Set(
  `accelerate noaccelerate autoexpand_vectornets expand_vectornets noexpand_vectornets remove_gatenames
  noremove_gatenames remove_netnames noremove_netnames delay_mode_distributed delay_mode_path delay_mode_unit
  delay_mode_zero suppress_faults nosuppress_faults enable_portfaults disable_portfaults protect endprotect
  nounconnected_drive`.split(/\s+/),
);
const INERT_WITH_LINE = new Set(['line', 'uselib', 'default_decay_time', 'default_trireg_strength']);
const TIMESCALE = /[ \t]*\d+[ \t]*[munpf]?s[ \t]*\/[ \t]*\d+[ \t]*[munpf]?s/y;
const NET_TYPES = new Set<string>([...categories['a net type'], 'none']);

/** The directives that change how later text is read, and those that mean nothing without timing. */
export class Directives {
  settings: Settings = { systemVerilog: false, defaultNetType: 'wire', cell: false };
  private readonly outerKeywords: boolean[] = [];

  set(changes: Partial<Settings>): void {
    this.settings = { ...this.settings, ...changes };
  }

  /** Follows a directive if it is one of these, and says whether it was. */
  follow(directive: string, cursor: Cursor): boolean {
    switch (directive) {
      case 'timescale':
        if (!cursor.match(TIMESCALE)) cursor.match(REST_OF_LINE);
        return true;
      case 'default_nettype':
        this.set({ defaultNetType: readNetType(cursor) });
        return true;
      case 'celldefine':
      case 'endcelldefine':
        this.set({ cell: directive === 'celldefine' });
        return true;
      case 'resetall':
        this.set({ defaultNetType: 'wire', cell: false });
        return true;
      case 'begin_keywords':
        this.outerKeywords.push(this.settings.systemVerilog);
        this.set({ systemVerilog: readStandard(cursor) === '1800' });
        return true;
      case 'end_keywords':
        this.set({ systemVerilog: this.outerKeywords.pop() ?? this.settings.systemVerilog });
        return true;
      case 'pragma':
        if (cursor.match(REST_OF_LINE)?.includes('begin_protected')) throw encrypted(cursor);
        return true;
      case 'protected':
        throw encrypted(cursor);
      case 'unconnected_drive':
        throw cursor.error('`unconnected_drive is not supported', 'Tie the open ports where they are instantiated.');
      default:
        if (INERT_WITH_LINE.has(directive)) cursor.match(REST_OF_LINE);
        return INERT_WITH_LINE.has(directive) || INERT.has(directive);
    }
  }
}

const encrypted = (cursor: Cursor): Error =>
  cursor.error('encrypted source is not supported', 'Give its plain text or a netlist instead.');

function readNetType(cursor: Cursor): string {
  cursor.match(BLANKS);
  const name = cursor.match(NAME) ?? '';
  if (!NET_TYPES.has(name)) throw cursor.error("`default_nettype needs a net type, such as 'wire', or 'none'");
  return name;
}

function readStandard(cursor: Cursor): string {
  const standard = cursor.match(/[ \t]*"(?:1364|1800)-[\w-]+"/y);
  if (!standard) throw cursor.error('`begin_keywords needs a standard, such as "1364-2005"');
  return standard.trim().slice(1, 5);
}
