using NetResilience.Analyses;

namespace NetResilience.Jobs.Campaigns;

public enum JobState
{
    /// <summary>Not begun.</summary>
    Pending,

    /// <summary>Begun, by this run or an earlier one.</summary>
    Unfinished,

    Finished,

    /// <summary>In this run. The next one tries again.</summary>
    Failed,
}

/// <summary>How one job of a campaign stands.</summary>
public sealed record CampaignEntry
{
    internal CampaignEntry(CampaignJob job, string folder, JobState state)
    {
        Job = job;
        Folder = folder;
        State = state;
    }

    public JobSpec Spec => Job.Cell.ToSpec();

    /// <summary>The analysis, the network and the options, in one line.</summary>
    public string Label => Job.Cell.Label;

    /// <summary>From the campaign's folder, with slashes.</summary>
    public string Folder { get; }

    public JobState State { get; internal init; }

    /// <summary>Only of a finished job.</summary>
    public ResultStatus? Status => Result?.Status;

    /// <summary>Only of a finished job.</summary>
    public string? Headline => Result?.Headline;

    /// <summary>Only of a failed job.</summary>
    public Exception? Fault { get; internal init; }

    /// <summary>The fault's message, with fields as the listener spells them.</summary>
    public string? Error { get; internal init; }

    internal CampaignJob Job { get; init; }

    internal ResultRow? Result { get; init; }

    /// <summary>The result's status once there is one, and else the job's state.</summary>
    internal string StatusOrState => Status is { } status ? Reports.Names.Of(status) : Reports.Names.Of(State);
}
