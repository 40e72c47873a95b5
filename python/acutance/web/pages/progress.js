// Orders a guide's result, and follows the server's work on it.

const bitmapAt = async (path) => createImageBitmap(await (await ask(address(path), FOR_EVER)).blob());

function showProgress(doing, share) {
  show("doing", doing);
  element("progress").hidden = !doing;
  if (share) element("progress").value = share;
  else element("progress").removeAttribute("value");
}

// Makes the function that orders it. A change in the meantime leaves an order, and the server then
// drops it for the new one.
function ordering(saving, showResult) {
  const order = oneAtATime(async () => {
    element("whole").dataset.busy = true;
    try {
      let result = await (await post("page/order", { recipe: saving.recipe }, FOR_EVER)).json();
      for (; !order.isWaiting && !saving.hasEnded; await pause(120)) {
        await showResult(result);
        if (!saving.isBusy) showProgress(result.doing, result.share);
        if (!result.doing) break;
        result = await (await ask(address("page/result"))).json();
      }
    } catch (error) {
      if (!saving.hasEnded) show("problem", error.message);
      showProgress(null);
    }
    element("whole").dataset.busy = order.isWaiting;
  });
  return order;
}
