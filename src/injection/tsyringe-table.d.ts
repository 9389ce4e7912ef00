// tsyringe's type declarations are in a different folder from this module, so TypeScript does not find them.
declare module 'tsyringe/dist/cjs/dependency-container.js' {
  /** Maps each injectable class to its constructor parameters. */
  export const typeInfo: ReadonlyMap<unknown, unknown>;
}
