/** Returns the value that a `Map` or a `WeakMap` has for a key. If it has none, stores and returns `make()`. */
export function cached<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/**
 * Like `cached`, for a `make` that may ask for its own key, as the search of a recursive token does. That inner call
 * gets `interim`, which ends the cycle.
 */
export function cachedWithCycles<K, V>(map: Map<K, V>, key: K, interim: V, make: () => V): V {
  if (!map.has(key)) map.set(key, interim).set(key, make());
  return map.get(key) as V;
}
