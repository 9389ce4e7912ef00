// Strict mode refuses a build on the central registry from inside a scope's factory. The engine calls factories
// synchronously, so a flag that is set around the call detects this mistake up to the factory's first `await`.
let inScopedFactory = false;

export function setScopedFactoryFlag(on: boolean): void {
  inScopedFactory = on;
}

/** Runs `action` with the flag set to `on`, and then restores the flag. */
export function withScopedFactoryFlag<T>(on: boolean, action: () => T): T {
  const before = inScopedFactory;
  inScopedFactory = on;
  try {
    return action();
  } finally {
    inScopedFactory = before;
  }
}

export function isInScopedFactory(): boolean {
  return inScopedFactory;
}
