using System.CommandLine;
using System.CommandLine.Parsing;
using NetResilience.Cli.Output;
using NetResilience.Jobs;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;
using NetResilience.Networks;

namespace NetResilience.Cli.Commands;

/// <summary>A command whose options are fields. It passes their text on, and the fields check it.</summary>
internal abstract class FieldCommand : Command
{
    private readonly Dictionary<Option, JobField> _fields = [];
    private Argument<string>? _subjectArgument;
    private JobField? _subject;

    /// <param name="path">The words after <c>netres</c> that name the command.</param>
    /// <param name="example">What follows them in a typical line.</param>
    protected FieldCommand(string path, string description, string example)
        : base(path.Split(' ')[^1], $"{description}\nExample: netres {path} {example}".TrimEnd()) =>
        SetAction((parsed, interruption) => RunAsync(parsed, Read(parsed), interruption));

    /// <summary>The fields of this command that a line gives.</summary>
    public FieldValues Read(ParseResult parsed)
    {
        var values = new List<FieldValue>();
        if (_subject is not null && parsed.GetResult(_subjectArgument!) is { Tokens: [Token token] })
            values.Add(_subject.Read(token.Value));
        foreach ((Option option, JobField field) in _fields)
        {
            if (parsed.GetResult(option) is { Implicit: false } given)
                values.Add(field.Read(ValueOf(given)));
        }

        return new FieldValues(values, directory: null);
    }

    /// <summary>For a command that reads a network and solves nothing.</summary>
    protected static JobInputs InputsOf(FieldValues values, JobRunner runner, CancellationToken interruption) =>
        new(values, runner.Networks, interruption);

    /// <summary>Returns the exit code.</summary>
    protected abstract Task<int> RunAsync(ParseResult parsed, FieldValues values, CancellationToken interruption);

    /// <summary>Adds a field that is given without its name.</summary>
    protected void AddSubject(JobField field)
    {
        _subject = field;
        _subjectArgument = new Argument<string>(field.Placeholder ?? field.Name) { Description = HelpOf(field) };
        Add(_subjectArgument);
    }

    protected void AddFields(params IEnumerable<JobField> fields)
    {
        foreach (JobField field in fields)
        {
            string name = TerminalListener.Flag(field.Name);
            Option option = field switch
            {
                { Kind: FieldKind.Flag } => new Option<bool>(name),
                { IsRepeatable: true } => new Option<string[]>(name) { Arity = ArgumentArity.OneOrMore },
                _ => new Option<string>(name) { Arity = ArgumentArity.ExactlyOne },
            };
            option.Description = HelpOf(field);
            option.HelpName = field.Placeholder;
            option.Required = field.IsRequired;
            option.Hidden = field.IsHidden;
            option.Validators.Add(given => Check(field, given));
            _fields.Add(option, field);
            Add(option);
        }
    }

    private static string HelpOf(JobField field) => FieldText.Marked(field.Description).Spell(TerminalListener.Flag);

    private static JobValue ValueOf(OptionResult given) =>
        given.Tokens switch
        {
            [] => JobValue.True,
            _ when given.Option is Option<string[]> => string.Join(',', given.Tokens.Select(token => token.Value)),
            [.., Token last] => last.Value,
        };

    private static void Check(JobField field, OptionResult given)
    {
        if (given.Implicit)
            return;
        try
        {
            field.Read(ValueOf(given));
        }
        catch (InputException fault)
        {
            given.AddError(fault.Text.Spell(TerminalListener.Flag));
        }
    }
}
