keepCue((entry) => ({ theme: [...entry].map((digit) => "qwertyuiop"[digit]).join("") }));
