// All that the machine knows. The kinds of part, and what can be done to them, are in plugins/.
import { discriminator, perType } from 'factory-registry';

/** Something that can be done to a part of the kind `P`. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- `Part.can` uses it
export abstract class Action<P extends Part> {
  // A property and not a method, so that the compiler checks the kind of part strictly.
  abstract readonly applyTo: (part: P) => string;
}

/** The one instance of an action class. */
export const actionOf = perType(<A>(type: new () => A): A => new type());

@discriminator('class')
export abstract class Part {
  readonly actions: { readonly action: object; run(): string }[] = [];

  constructor(readonly name: string) {}

  /** Pairs this part with an action. One for another kind of part does not compile. */
  can(type: new () => Action<this>): this {
    const action = actionOf(type);
    this.actions.push({ action, run: () => action.applyTo(this) });
    return this;
  }
}

export class Oil extends Action<Part> {
  readonly applyTo = (part: Part): string => {
    return `${part.name} is oiled`;
  };
}

export class Machine {
  constructor(readonly parts: readonly Part[]) {}

  run(): string[] {
    return this.parts.flatMap(({ actions }) => actions.map((pairing) => pairing.run()));
  }

  get actionInstances(): number {
    return new Set(this.parts.flatMap(({ actions }) => actions.map(({ action }) => action))).size;
  }
}
