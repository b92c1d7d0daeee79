require ["fileinto", "vnd.sievewatch.account"];

# This is the old account's script. The new account's own script then files the message.
fileinto :account "home" "INBOX";
