// Stores a person's belongings in a TypeMap, and looks them up by class and by name.
import { TypeMap } from 'factory-registry';

export class House {
  exterior = 'brick';

  setExterior(exterior: string): void {
    this.exterior = exterior;
  }
}

export class Car {
  readonly wheels = 4;
}

export class Person extends TypeMap {}

const person = new Person();
person.add(new House());
person.get(House).setExterior('timber');
console.log(`The house is ${person.get(House).exterior}`);

const landlord = new Person();
landlord.add(new House(), 'town');
landlord.add(new House(), 'lake').setExterior('stone');
console.log(`Town: ${landlord.get(House, 'town').exterior}, lake: ${landlord.get(House, 'lake').exterior}`);

for (const ask of [() => landlord.get(House, 'farm'), () => landlord.get(Car)]) {
  try {
    ask();
  } catch (error) {
    console.log(String(error));
  }
}
