// This module saves `Reflect` functions that reflect-metadata overwrites, so it must run before reflect-metadata loads.
// The package build keeps it in a file of its own, because imports would run before its code if it were inlined.

/**
 * The metadata functions of a smaller Reflect polyfill that the application loaded earlier, such as
 * `@abraham/reflection`, or `undefined` if there is none.
 *
 * reflect-metadata overwrites an earlier polyfill's functions, and calls that polyfill's `getOwnMetadataKeys` to find
 * existing metadata. If the polyfill lacks that function, every metadata call throws. In that case the original
 * functions are saved here, and `tsyringe.ts` puts them back.
 */
export const earlierPolyfill: object | undefined =
  'getMetadata' in Reflect && !('getOwnMetadataKeys' in Reflect) ? metadataFunctions() : undefined;

function metadataFunctions(): object {
  const names = Object.getOwnPropertyNames(Reflect).filter((name) => /metadata|decorate/i.test(name));
  return Object.fromEntries(names.map((name): [string, unknown] => [name, Reflect.get(Reflect, name)]));
}
