import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    maxWorkers: '100%',
    // Cross-checks compile and run outside tools; the limit only catches a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
