import '@abraham/reflection';
import { container, inject, injectable } from 'tsyringe';

class Greeter {
  constructor(readonly name) {}
}
inject('name')(Greeter, undefined, 0);
injectable()(Greeter);
container.register('name', { useValue: 'declared before the package loaded' });

// eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would be moved to the top
const { build, service } = require('factory-registry');
console.log(build(service(Greeter), 0).name);
