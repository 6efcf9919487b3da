import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The package's tests are short to read and long to run, and would otherwise start last and end alone. */
class PackageFirst extends BaseSequencer {
  async sort(files) {
    const isPackage = ({ moduleId }) => moduleId.includes('/test/package/');
    return (await super.sort(files)).toSorted((a, b) => isPackage(b) - isPackage(a));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    sequence: { sequencer: PackageFirst },
    maxWorkers: '100%',
    // Cross-checks compile and run outside tools; the limit only catches a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
