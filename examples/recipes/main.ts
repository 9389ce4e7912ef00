// npm run example:recipes
import './belongings';
import './load';
import './class-info';
import './records';
