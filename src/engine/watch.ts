// Strict mode refuses a build on the central registry from inside a scope's factory. The engine calls a factory
// synchronously, so a flag that is set around the call shows this up to the factory's first `await`.
let watching = false;

export function watch(on: boolean): void {
  watching = on;
}

/** Runs `action` with the flag on or off. */
export function watched<T>(on: boolean, action: () => T): T {
  const before = watching;
  watching = on;
  try {
    return action();
  } finally {
    watching = before;
  }
}

export function isWatched(): boolean {
  return watching;
}
