// @ts-check
export const passengerTexts = {
  "view.customers": ["Customers", "Fahrgäste"],
  "view.messages": ["Messages", "Nachrichten"],
};
