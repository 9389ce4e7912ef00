// A user's program that relies on emitted metadata, and never imports reflect-metadata.
import { build, factory, key } from 'factory-registry';
import { injectable } from 'tsyringe';

@injectable()
class Greeter {
  greet(name: string) {
    return `hello ${name}`;
  }
}

const Greeting = key<string, string>('Greeting');

@factory(Greeting)
export class GreetingFactory {
  constructor(private readonly greeter: Greeter) {}

  build(name: string) {
    return this.greeter.greet(name);
  }
}

export const greeting = build(Greeting, 'metadata');
