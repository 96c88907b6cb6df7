using System.Text;
using NetResilience.Networks;

namespace NetResilience.Jobs.Tests;

public sealed class JobDocumentTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_job_is_written_as_plain_JSON_and_read_back()
    {
        var job = new JobSpec("robustness", "a \"b\".csv")
        {
            Inputs = { ["trips"] = "t.csv" },
            Options =
            {
                ["gap"] = 1e-8,
                ["power"] = new[] { 1, 2.5 },
                ["seed"] = long.MaxValue,
                ["x"] = true,
            },
        };
        const string Expected = """
            {
              "format_version": 1,
              "analysis": "robustness",
              "inputs": {
                "network": "a \u0022b\u0022.csv",
                "trips": "t.csv"
              },
              "options": {
                "gap": 1e-8,
                "power": [1, 2.5],
                "seed": 9223372036854775807,
                "x": true
              }
            }

            """;
        Assert.Equal(Expected, job.ToJson());
        var read = JobSpec.Read(_folder.Write("job.json", Expected));
        Assert.Equal(job.Inputs, read.Inputs);
        Assert.Equal(job.Options, read.Options);
        Assert.Equal(_folder.Root, read.Directory);
    }

    [Fact]
    public void Every_number_comes_back_to_the_bit()
    {
        var random = new Random(14);
        double[] numbers =
        [
            .. Enumerable
                .Range(0, 2000)
                .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64()))
                .Where(double.IsFinite),
        ];
        var job = new JobSpec("any") { Options = { ["numbers"] = numbers } };
        string read = JobSpec.Read(_folder.Write("job.json", job.ToJson())).Options["numbers"].Text;
        Assert.Equal(
            numbers,
            read.Split(',').Select(text => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture))
        );
    }

    [Fact]
    public async Task A_document_as_people_write_it_is_the_same_job()
    {
        _folder.Write("in/links.csv", "link_id\n1\n4\n");
        const string Text = """
            { // no version
              "options": { "closures": 2.0, "no_comparison": true, "both-directions": false, "gap": null, },
              "inputs": { "network": "braess", "candidates": "links.csv", "trips": null },
              "analysis": "interdict"
            }
            """;
        await File.WriteAllTextAsync(_folder["in/job.json"], Text.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        var typed = new JobSpec("interdict", "braess")
        {
            Inputs = { ["candidates"] = _folder["in/links.csv"] },
            Options = { ["closures"] = 2, ["no-comparison"] = true },
        };
        var runner = new JobRunner();
        Assert.Equal(
            runner.Read(typed, default).Record.Id,
            runner.Read(JobSpec.Read(_folder["in/job.json"]), default).Record.Id
        );
    }

    [Theory]
    [InlineData("'closurs': 2", "line 4: interdict has no option 'closurs'; did you mean 'closures'?")]
    [InlineData("'closures': 1.5", "line 4: `closures` must be a whole number")]
    [InlineData("'closures': true", "line 4: `closures` needs a value")]
    [InlineData("'closures': []", "line 4: `closures` must be a whole number")]
    [InlineData("'closures': {}", "line 4: an option's value must be")]
    [InlineData("'gap': 1e999", "line 4: `gap` must be above 0 and below 1")]
    [InlineData("'both-directions': 'yes'", "line 4: `both-directions` must be true or false")]
    [InlineData("'method': 'enumerate',\n'starts': 2", "line 5: `starts` cannot apply to `method` enumerate")]
    [InlineData("'method': 'enumerate',\n'seed': 2", "line 5: `seed` cannot apply here")]
    [InlineData("'candidates': 'c.csv'", "line 4: `candidates` belongs among the inputs")]
    [InlineData("'time-limit': 5", "line 4: `time-limit` says how a job runs")]
    [InlineData("'no_comparison': true,\n'no-comparison': false", "line 5: 'no-comparison' is already set on line 4")]
    [InlineData("'closures': 2\n'keep': 3", "line 5: not valid JSON")]
    public void A_faulty_option_is_told_with_its_line(string options, string expected) =>
        AssertRefused(
            $"{{'analysis': 'interdict',\n'inputs': {{'network': 'braess'}},\n'options': {{\n{options}}}}}",
            expected
        );

    [Theory]
    [InlineData("", "not valid JSON")]
    [InlineData("[]", "is one JSON object")]
    [InlineData("{}", "no analysis is named")]
    [InlineData("{\n'analysis': 5}", "line 2: analysis must be a name")]
    [InlineData("{\n'analysis': 'asign'}", "line 2: 'asign' is no analysis; did you mean 'assign'?")]
    [InlineData("{\n'analysis': 'assign'}", "line 2: assign needs `network`")]
    [InlineData("{'analysis': 'assign',\n'option': {}}", "line 2: unknown member 'option'; did you mean 'options'?")]
    [InlineData("{'analysis': 'assign',\n'inputs': ['braess']}", "line 2: inputs must be an object")]
    [InlineData("{'analysis': 'assign',\n'inputs': {'network': 5}}", "line 2: an input must be one path")]
    [InlineData("{'analysis': 'assign',\n'inputs': {'network': 'absent'}}", "line 2: absent: no such file")]
    [InlineData(
        "{'analysis': 'assign', 'inputs': {'network': 'braess',\n'trips': 't.csv'}}",
        "line 2: t.csv: no such file"
    )]
    [InlineData("{'analysis': 'assign',\n'inputs': {'network': 'a\\u0000'}}", "line 2: `network` has a zero")]
    [InlineData("{'new': 1,\n'format_version': 2, 'options': 7}", "line 2: format version 2 is from a later release")]
    [InlineData("{'format_version': '1'}", "line 1: format_version must be 1")]
    public void A_faulty_document_is_told_with_its_line(string document, string expected) =>
        AssertRefused(document, expected);

    private void AssertRefused(string document, string expected)
    {
        string path = _folder.Write("job.json", document.Replace('\'', '"'));
        InputException refusal = Assert.Throws<InputException>(() => new JobRunner().Check(JobSpec.Read(path)));
        Assert.StartsWith(path, refusal.Message);
        Assert.Contains(expected, refusal.Message);
    }
}
