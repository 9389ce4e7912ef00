// One small factory for each part of `Exterior`, a manuscript's physical description. The examples run with tsx, which
// emits no decorator metadata, so `inject` lists the services that each constructor needs. The compiler checks that
// list against the constructor's parameters.
import { factory, type Factory } from 'factory-registry';
import type { Entry } from './hida';
import { Dimensions, Extent, Formats, Languages, Materials, Scripts, type Format } from './model';
import { Numbers, Vocabulary } from './services';

@factory(Dimensions, { inject: [Numbers] })
export class DimensionsFactory implements Factory<Dimensions, Entry> {
  constructor(private readonly numbers: Numbers) {}

  build(size: Entry): Dimensions {
    const heightCm = this.numbers.decimal(size, '5361norm');
    const widthCm = this.numbers.decimal(size, '5362norm');
    return new Dimensions(heightCm, widthCm, size.first('5364norm') === 'erschlossen');
  }
}

@factory(Extent, { inject: [Numbers] })
export class ExtentFactory implements Factory<Extent, Entry> {
  constructor(private readonly numbers: Numbers) {}

  build(record: Entry): Extent {
    return new Extent(this.numbers.whole(record, '5706rech'));
  }
}

@factory(Formats, { inject: [Vocabulary] })
export class FormatsFactory implements Factory<Format[], Entry> {
  constructor(private readonly vocabulary: Vocabulary) {}

  build(record: Entry): Format[] {
    return this.vocabulary.terms(record, '5382norm', '5382').map((term) => {
      const name = term.replace(/^ERRECHNET: /, '');
      return { name, computed: name !== term };
    });
  }
}

@factory(Materials, { inject: [Vocabulary] })
export class MaterialsFactory implements Factory<string[], Entry> {
  constructor(private readonly vocabulary: Vocabulary) {}

  build(record: Entry): string[] {
    return this.vocabulary.terms(record, '5260norm', '5260');
  }
}

@factory(Scripts, { inject: [Vocabulary] })
export class ScriptsFactory implements Factory<string[], Entry> {
  constructor(private readonly vocabulary: Vocabulary) {}

  build(record: Entry): string[] {
    return this.vocabulary.terms(record, '5704');
  }
}

@factory(Languages, { inject: [Vocabulary] })
export class LanguagesFactory implements Factory<string[], Entry> {
  constructor(private readonly vocabulary: Vocabulary) {}

  build(record: Entry): string[] {
    return this.vocabulary.terms(record, '5710norm', '5710');
  }
}
