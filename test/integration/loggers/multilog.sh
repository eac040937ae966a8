# Logs through multilog. Each line of input is a count, up to which it logs numbered lines before it answers.
exec 3>&1
count=0
while read -r goal; do
  while [ $count -lt "$goal" ]; do
    count=$((count + 1))
    printf '%80s\n' "line $count of the log"
    sleep 0.002
  done
  echo $count >&3
done | multilog t s4096 n99 .
