// Loaded into the host by NODE_OPTIONS. A worker thread crashes when the file CRASH_FILE appears, as that file says.
const { existsSync, readFileSync, rmSync } = process.getBuiltinModule('node:fs');

if (!process.getBuiltinModule('node:worker_threads').isMainThread) {
  // Node 20 aborts if a cancel comes while a thread requires an ES module. Here that rare moment always comes.
  const { prototype } = process.getBuiltinModule('node:module');
  const compile = prototype._compile;
  prototype._compile = function (source, path, format) {
    if (format === 'module') process.kill(process.pid, 'SIGKILL');
    return compile.call(this, source, path, format);
  };

  setInterval(() => {
    const { CRASH_FILE } = process.env;
    // Only the thread that runs a sweep has a child process.
    if (!process.getActiveResourcesInfo().includes('ProcessWrap') || !existsSync(CRASH_FILE)) return;
    const way = readFileSync(CRASH_FILE, 'utf8');
    rmSync(CRASH_FILE);
    if (way === 'exit') process.exit(1);
    throw new Error('A fault that no one catches');
  }, 20).unref();
}
