// Preloaded into a replica. SIGUSR2 makes every turn of its event loop last 120 ms, and the next one ends that.
const cell = new Int32Array(new SharedArrayBuffer(4));
let timer;
process.on('SIGUSR2', () => {
  timer = timer ? clearInterval(timer) : setInterval(() => Atomics.wait(cell, 0, 0, 120), 1);
});
