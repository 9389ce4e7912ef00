// npm run example:recipes
import '../common/pipes';
import './belongings';
import './load';
import './class-info';
import './records';
