// The pool loads its threads' code with `require`. Node 20 aborts the whole process if a thread is ended, as by a
// cancel, while it requires an ES module. With `import` only the thread ends.
module.exports = import('./index.js').then((worker) => worker.default);
