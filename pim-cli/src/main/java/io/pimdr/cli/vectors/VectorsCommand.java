package io.pimdr.cli.vectors;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.pimdr.cli.BadInputException;
import io.pimdr.cli.Main;
import io.pimdr.testkit.conformance.Vector;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** Prints test vectors. */
@Command(
    name = "vectors",
    description = "Print test vectors as JSON: options, Asserts, elections, hashes and claims.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class VectorsCommand implements Callable<Integer> {
  private static final int MOST = 1000;

  @ParentCommand Main main;

  @Option(names = "--count", paramLabel = "N", description = "Cases for each rule (default 20).")
  int count = 20;

  @Option(names = "--seed", paramLabel = "N", description = "The first case's seed (default 0).")
  long seed;

  @Override
  public Integer call() throws JsonProcessingException {
    if (count < 1 || count > MOST) {
      throw new BadInputException("--count is " + count + "; it must be from 1 to " + MOST);
    }
    ObjectMapper json = new ObjectMapper();
    Map<String, List<String>> kinds = new LinkedHashMap<>();
    for (Vector vector : Vector.generate(seed, count)) {
      ObjectNode node = json.createObjectNode();
      String kind = VectorJson.fill(node, vector);
      kinds.computeIfAbsent(kind, any -> new ArrayList<>()).add(json.writeValueAsString(node));
    }
    kinds.put(
        "claims", ClaimsVectors.generate(seed, count).stream().map(ObjectNode::toString).toList());
    // A vector on each line, for grep and diff.
    main.out().print("{\"format\": 1");
    kinds.forEach(
        (kind, lines) ->
            main.out().print(",\n\"" + kind + "\": [\n" + String.join(",\n", lines) + "\n]"));
    main.out().println("}");
    return 0;
  }
}
