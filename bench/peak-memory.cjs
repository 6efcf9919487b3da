// Preloaded into a measured process: writes its peak resident memory, in kB, as it ends.
if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const { writeFileSync } = process.getBuiltinModule('node:fs');
    writeFileSync(process.env.PEAK_MEMORY_FILE, String(process.resourceUsage().maxRSS));
  });
}
