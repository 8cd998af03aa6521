addEventListener("click", () => parent.document.querySelector("form").submit());
