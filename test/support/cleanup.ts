const perTest = [];
const perRun = [];

async function runAll(steps) {
  for (const step of steps.splice(0).reverse()) await step();
}

export const afterTest = (step) => void perTest.push(step);
export const afterRun = (step) => void perRun.push(step);
export const cleanUpTest = () => runAll(perTest);
export const cleanUpRun = () => runAll(perRun);
