import { builder } from 'factory-registry';
import { column, date, number, optionalColumn, text } from './columns';

const Species = column('Species', text);
const EggDate = optionalColumn('Date Egg', date);
export const BodyMass = optionalColumn('Body Mass (g)', number);
const Sample = optionalColumn('Sample Number', number);
const CulmenLength = optionalColumn('Culmen Length (mm)', number);
const CulmenDepth = optionalColumn('Culmen Depth (mm)', number);
const FlipperLength = optionalColumn('Flipper Length (mm)', number);
const Nitrogen = optionalColumn('Delta 15 N (o/oo)', number);
const Carbon = optionalColumn('Delta 13 C (o/oo)', number);

/** The headings that a sheet must have. The other columns are optional, and unknown columns are ignored. */
export const REQUIRED = [Species, BodyMass].map(({ name }) => name);
export const OTHERS = [EggDate, Sample, CulmenLength, CulmenDepth, FlipperLength, Nitrogen, Carbon].map(
  ({ name }) => name,
);

export class Penguin {
  /** The text of a row's cells, by heading. */
  declare static readonly buildInput: Readonly<Record<string, string | undefined>>;

  constructor(
    readonly data: {
      readonly species: string;
      readonly eggDate: Date | undefined;
      readonly massG: number | undefined;
      readonly sample: number | undefined;
      readonly culmenLengthMm: number | undefined;
      readonly culmenDepthMm: number | undefined;
      readonly flipperLengthMm: number | undefined;
      readonly delta15N: number | undefined;
      readonly delta13C: number | undefined;
    },
  ) {}
}

// A column whose type does not match its part is a compile error.
export const penguin = builder(Penguin)
  .field('species', Species, Species.name)
  .field('eggDate', EggDate, EggDate.name)
  .field('massG', BodyMass, BodyMass.name)
  .field('sample', Sample, Sample.name)
  .field('culmenLengthMm', CulmenLength, CulmenLength.name)
  .field('culmenDepthMm', CulmenDepth, CulmenDepth.name)
  .field('flipperLengthMm', FlipperLength, FlipperLength.name)
  .field('delta15N', Nitrogen, Nitrogen.name)
  .field('delta13C', Carbon, Carbon.name);
