keepCue((entry) => entry % 7);
logic.enter = (step) => {
  const result = starter.enter(step);
  return result.entry && step.cue !== null && result.entry % 7 !== step.cue ? { refuse: "Wrong." } : result;
};
