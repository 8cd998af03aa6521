addEventListener("click", (event) => fetch(`/collect?${event.target.textContent}`));
