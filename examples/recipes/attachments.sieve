require ["fileinto", "mime"];

if header :mime :anychild :param ["filename", "name"] :matches
    ["content-disposition", "content-type"] ["*.exe", "*.js", "*.scr", "*.iso"] {
  fileinto "Quarantine";
  stop;
}

# Many senders give a PDF the type application/octet-stream, so the file's name counts too.
if allof (header :contains "subject" ["invoice", "receipt"],
          anyof (header :mime :anychild :contenttype "content-type" "application/pdf",
                 header :mime :anychild :param ["filename", "name"] :matches
                     ["content-disposition", "content-type"] "*.pdf")) {
  fileinto "Invoices";
}
