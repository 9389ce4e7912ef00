import { factory } from 'factory-registry';
import { z } from 'zod';
import { Action, Oil, Part } from '../machine';

const lever = z.object({ name: z.string(), pulled: z.boolean().default(false) });

export class Lever extends Part {
  pulled = false;
}

export class Toggle extends Action<Lever> {
  readonly applyTo = (part: Lever): string => {
    part.pulled = !part.pulled;
    return `${part.name} is ${part.pulled ? 'pulled' : 'released'}`;
  };
}

@factory(Lever, { tag: 'Lever', schema: lever })
export class LeverFactory {
  build({ name, pulled }: z.output<typeof lever>): Lever {
    const part = new Lever(name).can(Toggle).can(Oil);
    part.pulled = pulled;
    return part;
  }
}
