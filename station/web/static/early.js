// A form that is sent while forms.js is still loading would lack its CSRF token, so it waits. A scanner is that fast.

{
  let held;
  const hold = (event) => {
    event.preventDefault();
    event.stopPropagation();
    held = event;
  };
  addEventListener("submit", hold, true);
  addEventListener("DOMContentLoaded", () => {
    removeEventListener("submit", hold, true);
    held?.target.requestSubmit(held.submitter);
  });
}
