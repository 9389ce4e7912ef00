// Declares an internal module of tsyringe. tsyringe keeps its type declarations in a different folder from its
// JavaScript, so TypeScript finds no types for this deep import.
declare module 'tsyringe/dist/cjs/dependency-container.js' {
  /** Maps each injectable class to its constructor parameters. */
  export const typeInfo: ReadonlyMap<unknown, unknown>;
}
