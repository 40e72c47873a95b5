// A guide's Save, Download and Finish.

class Saving {
  isBusy = false;
  hasEnded = false;
  #hasResult = false; // or else there is nothing to save
  #atFirst;
  #saved;

  // `start.recipe` is what the command line would be given. The page changes it in place.
  constructor(start) {
    this.recipe = start.recipe;
    this.#atFirst = this.#text;
    this.#saved = start.is_saved ? this.#text : null;
    element("name").textContent = start.name;
    element("saves").textContent = start.saves;
    element("download").hidden = !start.is_one_file;
    element("save").onclick = async () => {
      if (!this.isUnsaved) show("saved", element("saved").textContent || "It is saved already.");
      await this.#save();
    };
    element("download").onclick = async () => {
      if (await this.#save()) download(address("page/download"));
    };
    element("finish").onclick = () => this.#finish();
    addEventListener("beforeunload", (event) => this.#wouldLoseWork && event.preventDefault());
    this.#showButtons();
  }

  set hasResult(hasResult) {
    this.#hasResult = hasResult;
    this.#showButtons();
  }

  get isUnsaved() {
    return !this.hasEnded && this.#text !== this.#saved;
  }

  get #text() {
    return JSON.stringify(this.recipe);
  }

  get #wouldLoseWork() {
    return this.isUnsaved && (this.#hasResult || this.#text !== this.#atFirst);
  }

  #showButtons() {
    if (this.hasEnded) return;
    element("save").disabled = element("download").disabled = !this.#hasResult || this.isBusy;
    element("finish").disabled = this.isBusy;
  }

  // Whether it is saved.
  async #save() {
    if (!this.isUnsaved) return true;
    const saving = this.#text;
    this.isBusy = true;
    this.#showButtons();
    show("saved", null);
    try {
      let state = await (await post("page/save", { recipe: this.recipe }, FOR_EVER)).json();
      while (state.busy) {
        showProgress("Saving…", state.share);
        await pause(200);
        state = await (await ask(address("page/saving"))).json();
      }
      if (state.problem) throw new Error(state.problem);
      this.#saved = saving;
      show("command", state.command);
      show("saved", state.message);
      show("problem", null);
    } catch (error) {
      show("problem", `It was not saved: ${error.message}`);
    }
    this.isBusy = false;
    showProgress(null);
    this.#showButtons();
    return this.#saved === saving;
  }

  async #mayFinish() {
    if (!this.#wouldLoseWork) return true;
    const answers = { ...(this.#hasResult && { save: "Save and finish" }), stay: "Keep working", drop: "Discard" };
    const answer = await question("Finish without saving?", "This result has not been saved.", answers);
    return answer === "drop" || (answer === "save" && (await this.#save()));
  }

  async #finish() {
    if (!(await this.#mayFinish())) return;
    const saved = this.isUnsaved ? "" : `${element("saved").textContent}\n`;
    this.hasEnded = true;
    await post("page/end", {}).catch(() => null);
    for (const control of document.querySelectorAll(".controls :is(button, input)")) control.disabled = true;
    showProgress(null);
    show("saved", `${saved}The guide has ended. You can close this page.`.trim());
  }
}
