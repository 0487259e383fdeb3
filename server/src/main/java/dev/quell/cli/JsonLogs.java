package dev.quell.cli;

import com.google.common.base.Throwables;
import com.google.gson.Gson;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.logging.ConsoleHandler;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Writes each log record, the libraries' too, as one line of JSON on standard error. */
public final class JsonLogs extends Formatter {
  /** The usual manager drops its handlers as soon as shutdown begins, and so all of the drain. */
  public static final class LastingManager extends LogManager {
    @Override
    public void reset() {}
  }

  private JsonLogs() {}

  /** It must run before anything logs. */
  static void install(Level level) {
    System.setProperty("java.util.logging.manager", LastingManager.class.getName());
    Logger root = Logger.getLogger("");
    ConsoleHandler console = new ConsoleHandler();
    console.setFormatter(new JsonLogs());
    for (var handler : root.getHandlers()) {
      root.removeHandler(handler);
    }
    root.addHandler(console);
    root.setLevel(level);
  }

  @Override
  public String format(LogRecord record) {
    Map<Object, Object> line = new LinkedHashMap<>();
    line.put("time", record.getInstant().toString());
    line.put("level", record.getLevel().getName());
    line.put("logger", record.getLoggerName());
    line.put("message", formatMessage(record));
    Object[] parameters = record.getParameters();
    if (parameters != null && parameters.length == 1 && parameters[0] instanceof Map<?, ?> fields) {
      line.putAll(fields);
    }
    if (record.getThrown() != null) {
      line.put("exception", Throwables.getStackTraceAsString(record.getThrown()));
    }
    return Json.GSON.toJson(line) + "\n";
  }

  /** Loaded with the first record, which an embedded server may never write. */
  private static final class Json {
    static final Gson GSON = new Gson();
  }
}
