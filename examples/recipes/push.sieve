require ["enotify", "variables"];

if allof (address :is "from" ["boss@example.com", "school@example.net"],
          header :matches "subject" "*") {
  notify :importance "1" :message "Important mail: ${1}" "webhook:phone";
}
