keepCue((entry, random) => ({ hue: random.below(360) }));
logic.decoy = ({ random }) => ({ hue: random.below(256) });
