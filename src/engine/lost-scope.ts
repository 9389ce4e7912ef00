// Lets strict mode detect a "lost scope": a factory that runs in a scope starts a build on the central (global)
// registry, instead of calling `context.build`. That build would not see the scope's services and registrations.
//
// The engine sets this flag while it calls such a factory, and the central registry refuses to build while the flag is
// set. The flag covers only the synchronous call, so a mistake after the factory's first `await` is not detected.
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
