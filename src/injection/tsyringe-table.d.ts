// tsyringe keeps its declarations in another folder than this module.
declare module 'tsyringe/dist/cjs/dependency-container.js' {
  /** The classes that are injectable, each with its parameters. */
  export const typeInfo: ReadonlyMap<unknown, unknown>;
}
