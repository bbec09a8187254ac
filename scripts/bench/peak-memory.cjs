// Loaded before a timed run. At the end it writes the process's peak memory, in KiB, to descriptor 3.
process.on('exit', () => {
  if (require('node:worker_threads').isMainThread)
    require('node:fs').writeSync(3, String(process.resourceUsage().maxRSS));
});
