/** Where lines go: a filter or a sink. */
export interface Target {
  /** Resolves once the target can take more lines, so a slow sink slows the sources. */
  write(lines: readonly string[]): Promise<void>;
}

/** Returns a target that writes to each of the targets once. */
export function allOf(targets: Iterable<Target>): Target {
  const unique = [...new Set(targets)];
  return {
    async write(lines) {
      await Promise.all(unique.map((target) => target.write(lines)));
    },
  };
}
