export { runJob as default } from '../pipeline/encode/jobs.js';
