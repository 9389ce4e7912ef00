// This module must run before reflect-metadata loads, so the build keeps it in a file of its own.

/**
 * The functions of a smaller polyfill that loaded first, such as `@abraham/reflection`. reflect-metadata takes
 * over from one only if it has `getOwnMetadataKeys`, and otherwise throws on every call.
 */
export const earlierPolyfill: object | undefined =
  'getMetadata' in Reflect && !('getOwnMetadataKeys' in Reflect) ? metadataFunctions() : undefined;

function metadataFunctions(): object {
  const names = Object.getOwnPropertyNames(Reflect).filter((name) => /metadata|decorate/i.test(name));
  return Object.fromEntries(names.map((name): [string, unknown] => [name, Reflect.get(Reflect, name)]));
}
