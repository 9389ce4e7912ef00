import { compilingAfter } from '../../src/compile/optimizer';
import { setOptimizer } from '../../src/run/lazy-plan';

setOptimizer(compilingAfter(0));
