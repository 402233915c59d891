// Preloaded into a replica, whose wall clock then runs ten minutes ahead.
const RealDate = Date;
const now = () => RealDate.now() + 600_000;
globalThis.Date = new Proxy(RealDate, {
  construct: (target, args) => new target(...(args.length > 0 ? args : [now()])),
  get: (target, name) => (name === 'now' ? now : target[name]),
});
