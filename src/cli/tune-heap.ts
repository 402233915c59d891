import { setFlagsFromString } from 'node:v8';

/** For the commands that hold a whole policy. It must come before the policy is read. */
export function tuneHeap(): void {
  // On a large machine V8 lets the heap grow to four times what is live before it collects.
  setFlagsFromString('--heap-growing-percent=10');
  // What a request makes often lasts through a wait for the store. V8 would learn to make it all in the old generation.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // So little survives that waking helper threads costs more than it saves.
  setFlagsFromString('--no-parallel-scavenge');
}
