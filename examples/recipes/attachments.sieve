require ["fileinto", "mime"];

if header :mime :anychild :param ["filename", "name"] :matches
    ["content-disposition", "content-type"] ["*.exe", "*.js", "*.scr", "*.iso"] {
  fileinto "Quarantine";
} elsif allof (header :contains "subject" ["invoice", "receipt"],
               header :mime :anychild :contenttype "content-type" "application/pdf") {
  fileinto "Invoices";
}
