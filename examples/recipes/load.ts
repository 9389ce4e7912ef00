// Two ways to load typed values from a store: a static method on a base class, and keys that have their own factory.
import { build, builtFrom, key, registry, type Class, type Key } from 'factory-registry';

type Store = ReadonlyMap<string, string>;

function read(store: Store, name: string): string {
  const text = store.get(name);
  if (text === undefined) throw new Error(`The store has nothing under "${name}"`);
  return text;
}

export abstract class Setting {
  constructor(readonly text: string) {}

  /** Returns an instance of the subclass that `load` is called on. */
  static load<T extends Setting>(this: Class<T>, store: Store, name: string): T {
    return build(this, read(store, name));
  }
}

@builtFrom([String])
export class Port extends Setting {
  get number(): number {
    return Number(this.text);
  }
}

@builtFrom([String])
export class Hosts extends Setting {
  get names(): string[] {
    return this.text.split(' ');
  }
}

registry.configure({ strict: true }).validate();

export const store: Store = new Map([
  ['port', '8080'],
  ['hosts', 'alpha beta'],
]);
console.log(`Port ${Port.load(store, 'port').number} on ${Hosts.load(store, 'hosts').names.join(' and ')}`);

export function load<T>(from: Store, typedKey: Key<T, string>): T {
  return build(typedKey, read(from, typedKey.name));
}

export const PORT = key('port', (text: string) => Number(text));
console.log(`The next port is ${load(store, PORT) + 1}`);
