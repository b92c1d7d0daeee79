require "fileinto";

# `stop` ends the including script too.
if header :is "x-spam-flag" "yes" {
  fileinto "Junk";
  stop;
}
