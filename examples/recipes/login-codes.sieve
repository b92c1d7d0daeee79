require "vnd.proton.expire";

if header :contains "subject" ["verification code", "login code", "one-time password"] {
  expire "hour" "1";
}
