import { key } from 'factory-registry';
import type { Entry } from './hida';

export class Dimensions {
  declare static readonly buildInput: Entry;

  constructor(
    readonly heightCm: number | undefined,
    readonly widthCm: number | undefined,
    /** Whether the cataloguer inferred the size instead of measuring it. */
    readonly inferred: boolean,
  ) {}
}

export class Extent {
  declare static readonly buildInput: Entry;

  constructor(readonly leaves: number | undefined) {}
}

export interface Format {
  readonly name: string;
  /** Whether the format was calculated from the dimensions. */
  readonly computed: boolean;
}

// Keys identify the parts that have no class of their own.
export const Materials = key<string[], Entry>('Materials');
export const Formats = key<Format[], Entry>('Formats');
export const Scripts = key<string[], Entry>('Scripts');
export const Languages = key<string[], Entry>('Languages');

interface ExteriorParts {
  readonly materials: readonly string[];
  readonly dimensions: readonly Dimensions[];
  readonly formats: readonly Format[];
  readonly extent: Extent;
  readonly scripts: readonly string[];
  readonly languages: readonly string[];
}

/** The physical description of a manuscript. */
export class Exterior {
  declare static readonly buildInput: Entry;

  constructor(readonly parts: ExteriorParts) {}

  toJSON(): object {
    const { materials, dimensions, formats, extent, ...others } = this.parts;
    return { materials, dimensions, formats, leaves: extent.leaves, ...others };
  }
}

export class Manuscript {
  declare static readonly buildInput: Entry;

  constructor(
    readonly id: string,
    readonly shelfmark: string | undefined,
    readonly exterior: Exterior,
  ) {}
}
