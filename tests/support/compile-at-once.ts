import { compilingAfter } from '../../src/compile/optimizer';
import { setOptimizer } from '../../src/engine/lazy-plan';

setOptimizer(compilingAfter(0));
