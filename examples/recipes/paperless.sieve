require ["fileinto", "vnd.sievewatch.save"];

# Anyone can write "invoice", so the sender counts too.
if allof (address :domain :is "from" ["shop.example", "power.example"],
          header :contains "subject" ["invoice", "receipt"]) {
  save :named "*.pdf" "paperless";
  fileinto "Invoices";
}
