export const tick = () => new Promise((resolve) => setImmediate(resolve));

export const never = () => new Promise(() => undefined);

export function deferred() {
  let resolve;
  const promise = new Promise((settle) => (resolve = settle));
  return { promise, resolve };
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
