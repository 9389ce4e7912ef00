// Keeps one ClassInfo<T> for each class, created on first use.
import { perType, type Class } from 'factory-registry';

export class ClassInfo<T> {
  readonly instances: T[] = [];

  constructor(readonly type: Class<T>) {}
}

export const infoOf = perType(<T>(type: Class<T>) => new ClassInfo(type));

export class Book {
  constructor(readonly title: string) {}
}

class Atlas extends Book {}

infoOf(Book).instances.push(new Book('Herbal'), new Book('Bestiary'));

const titles = infoOf(Book).instances.map(({ title }) => title);
console.log(`${infoOf(Book).type.name}: ${titles.join(', ')}`);
console.log(`${infoOf(Atlas).type.name}: ${infoOf(Atlas).instances.length} instances`);
