keepCue((entry) => ({ note: `n${entry}` }));
