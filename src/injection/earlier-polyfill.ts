// This module must run before reflect-metadata loads, so the build keeps it in a file of its own.

/**
 * The functions of a smaller Reflect polyfill that was loaded earlier, such as `@abraham/reflection`. reflect-metadata
 * can replace an earlier polyfill only if that polyfill has `getOwnMetadataKeys`. Otherwise reflect-metadata throws on
 * every call, so `tsyringe.ts` restores these functions.
 */
export const earlierPolyfill: object | undefined =
  'getMetadata' in Reflect && !('getOwnMetadataKeys' in Reflect) ? metadataFunctions() : undefined;

function metadataFunctions(): object {
  const names = Object.getOwnPropertyNames(Reflect).filter((name) => /metadata|decorate/i.test(name));
  return Object.fromEntries(names.map((name): [string, unknown] => [name, Reflect.get(Reflect, name)]));
}
