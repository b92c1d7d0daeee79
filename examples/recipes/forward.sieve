require ["copy", "enotify", "variables"];

# :copy leaves the message in your inbox too.
if address :is "from" "billing@shop.example" {
  redirect :copy "accounts@example.org";
}

if allof (address :is "from" "boss@example.com", header :matches "subject" "*") {
  notify :message "From the boss: ${1}" "mailto:phone@example.net";
}
