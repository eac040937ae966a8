// Logs through Log4j 2, Logback or java.util.logging. Each line of input is a count, up to which it logs numbered lines
// before it answers.
import java.util.Scanner;
import java.util.function.Consumer;

public class Main {
  public static void main(String[] args) throws Exception {
    Consumer<String> log = switch (args[0]) {
      case "log4j" -> org.apache.logging.log4j.LogManager.getLogger("app")::info;
      case "logback" -> org.slf4j.LoggerFactory.getLogger("app")::info;
      default -> java.util.logging.Logger.getLogger("app")::info;
    };
    int count = 0;
    for (Scanner input = new Scanner(System.in); input.hasNextInt(); System.out.println(count)) {
      for (int goal = input.nextInt(); count < goal; Thread.sleep(2)) log.accept("line " + ++count + " of the log");
    }
    System.exit(0);
  }
}
