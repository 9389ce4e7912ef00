// The values that the tokens and the reference both give.
export class Leaf {
  constructor(readonly value) {}
}
export class Item {
  constructor(readonly id) {}
}
export class Tenant {
  constructor(readonly name) {}
}
export const NORTH = new Tenant('north');
export const SOUTH = new Tenant('south');

/** A part with such a value makes the `check` refuse, a computed value refuse, or another computed value throw. */
export const TRIGGERS = { check: 'g', input: 1.5, program: true };

/** Returns the key under which the reference shows a property that is not enumerable. */
export const hiddenKey = (name) => `hidden ${name}`;
