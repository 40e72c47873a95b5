// Asks before something is lost.

// Resolves to the value of the answer, or to "" if the question was dismissed.
function question(title, text, answers) {
  const dialog = element("question");
  show("question-title", title);
  show("question-text", text);
  const buttons = Object.entries(answers).map(([value, words], index) =>
    make("button", { value, className: index ? "" : "primary" }, words),
  );
  element("answers").replaceChildren(...buttons);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}
