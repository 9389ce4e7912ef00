import { factory } from 'factory-registry';
import { z } from 'zod';
import { Action, Oil, Part } from '../machine';

export class Gear extends Part {
  constructor(
    name: string,
    readonly teeth: number,
  ) {
    super(name);
  }
}

export class Turn extends Action<Gear> {
  readonly applyTo = (gear: Gear): string => {
    return `${gear.name} turns by one tooth, ${360 / gear.teeth}°`;
  };
}

@factory(Gear, { tag: 'Gear', schema: z.object({ name: z.string(), teeth: z.int().positive() }) })
export class GearFactory {
  build({ name, teeth }: { name: string; teeth: number }): Gear {
    return new Gear(name, teeth).can(Turn).can(Oil);
  }
}
