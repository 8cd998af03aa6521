keepCue((entry) => [...entry].reduce((mask, digit) => mask | (1 << digit), 0));
logic.enter = (step) => {
  const result = starter.enter(step);
  const data = result.view?.data;
  if (data) data.looks = data.keys.map((key) => ({ key, bold: (step.cue & (1 << key)) !== 0 }));
  return result;
};
